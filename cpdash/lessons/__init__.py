"""What each lesson shows: from the controls' values to charts, and a sentence that reads them."""
