"""The method `derivative`."""
