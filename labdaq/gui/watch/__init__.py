"""The Watch page and the safety bar. They follow runs, which are processes of their own."""
