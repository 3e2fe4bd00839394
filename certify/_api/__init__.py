"""The Python API. Its public names are those of `certify.__all__`."""
