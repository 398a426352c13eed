"""Code one-bit pictures as lossless JBIG2 (ITU-T T.88), which no library with wheels does."""
