"""Problems as tables: Excel workbooks, folders of CSV files, and an ERP's order export.

Private: any name in this package may change. Programs import `lotwise`.
"""
