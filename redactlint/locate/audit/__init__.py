"""What in a file still stands at a place that removed text decided?"""
