"""The tables that hold a problem: their columns, the names that people give them, and what they mean."""

from lotwise_tables.layout import floor, orders, plant, resources

# 2 added people, tools, material and lots. The release that reads only 1 would pass over them.
FORMAT_VERSION = 2
GUIDE = "guide"
# The column that marks a template's made-up rows.
EXAMPLE = "example"

LAYOUTS = (
    plant.PLANT,
    orders.ORDERS,
    plant.PRODUCTS,
    plant.ROUTES,
    plant.STAGES,
    plant.MACHINES,
    plant.SETUPS,
    plant.CALENDARS,
    plant.SHIFTS,
    plant.HOLIDAYS,
    plant.DOWNTIME,
    plant.OVERTIME,
    plant.PRIORITIES,
    resources.CREWS,
    resources.NEEDS,
    resources.TOOLS,
    resources.MATERIALS,
    resources.RECEIPTS,
    resources.COMPONENTS,
    plant.OFFERS,
    *floor.FLOOR_TABLES,
)
