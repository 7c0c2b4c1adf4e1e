"""The page on which the bench file is written, and its instruments are tested."""
