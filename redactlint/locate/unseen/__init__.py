"""What does the file hold that a reader cannot see?"""
