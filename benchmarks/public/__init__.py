"""The study `public`: published routing instances, planned by us and solved by CP-SAT."""
