"""What a certificate in the plane means (docs/plane-certificate.md). No theorem on the line rests on this package."""
