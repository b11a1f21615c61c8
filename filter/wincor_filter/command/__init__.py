"""`commandtowincor`: the files of commands that CUPS and tills send in place of a document."""
