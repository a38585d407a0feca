"""The papers' formulas in high precision, written with no regard to speed."""
