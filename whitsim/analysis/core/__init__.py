"""What every analysis and fit shares: columns of data, declarations, inference and wording."""
