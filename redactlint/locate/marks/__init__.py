"""What does a reader see as a redaction?"""
