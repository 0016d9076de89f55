"""What a command is to work on, going by its options and by the files of the working folder.

This decides which problem is meant, who is who among the programs, where the tests and the inputs
come from, and what may be trusted. `request.Request` holds the outcome for one command.
"""
