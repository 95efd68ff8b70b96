"""Results for people: text, pictures and the view data of the HTML report."""
