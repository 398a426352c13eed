"""Which line does a mark stand in, and how wide is its gap?"""
