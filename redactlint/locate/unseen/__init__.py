"""Find the text, images, paths and objects that a file holds but that a reader cannot see."""
