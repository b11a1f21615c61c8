"""The users' logos: their files, what each printer holds of them, and their place in a job."""
