"""Results as tables, for CSV files, the workbook and Python alike."""
