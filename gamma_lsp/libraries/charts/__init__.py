"""One chart type, with both of The Gamma's vocabularies."""
