"""Send a problem file to Lotwise as an ERP would: the plant, a BOM for each product, and the orders.

python examples/erp_producer.py examples/weeks/week-01.json --kafka 127.0.0.1:9092 --plant ulsan
"""

import argparse
import json
import sys
import time
from pathlib import Path
from typing import Any

from confluent_kafka import KafkaError, Producer


def main() -> None:
    parser = argparse.ArgumentParser(description="Send a problem file as ERP events.")
    parser.add_argument("problem", type=Path)
    parser.add_argument("--kafka", required=True, help="Bootstrap servers.")
    parser.add_argument("--topic-prefix", default="")
    parser.add_argument("--plant", default="ulsan")
    options = parser.parse_args()
    problem = json.loads(options.problem.read_bytes())
    producer = Producer({"bootstrap.servers": options.kafka, "message.timeout.ms": 30_000})
    outcomes: list[KafkaError | None] = []
    # A real ERP has a change counter or a time of last change for each item. Any number that grows will do.
    version = time.time_ns() // 1_000_000

    def send(topic: str, noun: str, name: str, data: dict[str, Any]) -> None:
        headers = {
            "ce_specversion": "1.0",
            "ce_type": f"lotwise.{noun}.upserted.v1",
            "ce_source": "/example/erp",
            # The same change keeps the same id, so that sending it again is harmless.
            "ce_id": f"{options.plant}/{noun}/{name}/{version}",
            "content-type": "application/json",
        }
        value = json.dumps({"plant": options.plant, "version": version, **data})
        producer.produce(
            options.topic_prefix + topic,
            # The key names the item, or else a compacted topic would keep only the plant's last event.
            key=f"{options.plant}/{noun}/{name}",
            value=value,
            headers=list(headers.items()),
            on_delivery=lambda error, _: outcomes.append(error),
        )

    apart = ("name", "start", "products", "orders", "materials")
    send("erp.master-data", "plant", options.plant, {name: part for name, part in problem.items() if name not in apart})
    for material in problem.get("materials", []):
        send("erp.master-data", "material", material["id"], {"material": material, "as_of": problem["start"]})
    for product in problem["products"]:
        send("erp.master-data", "bom", product["id"], {"product": product})
    for order in problem["orders"]:
        send("erp.orders", "order", order["id"], {"order": order})
    producer.flush()
    if failed := [error for error in outcomes if error]:
        sys.exit(f"{len(failed)} events were not delivered: {failed[0]}")
    print(f"Sent {len(outcomes)} events for plant {options.plant}.")


if __name__ == "__main__":
    main()
