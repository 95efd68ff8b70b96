"""The method of Tůmová, Reyes Castro, Karaman, Frazzoli and Rus (ACC 2013), step by step.

docs/method.md lists where it departs from the printed text, and why.
"""
