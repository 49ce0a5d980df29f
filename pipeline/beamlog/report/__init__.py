"""PDFs and workbooks. The modules here are the toolkit; each sub-package writes one family of reports."""
