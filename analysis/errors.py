"""What the mathematics raises when the data cannot answer the question."""


class DataError(ValueError):
    """The data are invalid for the model, or give it no finite estimate. The message says why."""
