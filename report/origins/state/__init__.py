"""What is saved of a history between runs."""
