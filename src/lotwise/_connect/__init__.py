"""`lotwise connect`: read an ERP, work out what differs, and send that as events."""
