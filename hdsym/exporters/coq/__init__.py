"""Projects that Coq checks, from the definition of Hausdorff dimension. docs/coq.md describes them."""
