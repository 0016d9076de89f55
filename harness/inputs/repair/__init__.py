"""Changes the values of a drawn input until its conditions hold."""
