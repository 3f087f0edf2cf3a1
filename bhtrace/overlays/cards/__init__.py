"""Cards: the figures and legends beside a picture. card.py has their data, and rows.py and layout.py draw them."""
