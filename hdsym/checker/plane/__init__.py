"""The conditions of docs/plane-certificate.md. No theorem on the line rests on this package."""
