"""Problems as tables: Excel workbooks, folders of CSV files, and an ERP's order export."""
