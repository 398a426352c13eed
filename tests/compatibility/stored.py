"""What the tests of each release's stored files share."""


def keys(value, path=""):
    """The path of every key in a JSON value, with the entries of a list taken together."""
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in (f"{path}/{name}", *keys(item, f"{path}/{name}"))}
    return {key for item in value for key in keys(item, path)} if isinstance(value, list) else set()
