"""The PDFs of the design studies."""
