import time

from tests import erp


def test_the_clock_of_a_rehearsal_stands_still_until_it_is_set(stack):
    gateway = stack.gateway("--rehearsal", "--clock-start", erp.at(0))

    def first_start():
        return min(op["start"] for op in gateway.settled("play")["operations"])

    began = time.monotonic()
    gateway.load("play", erp.small_plant(1))
    time.sleep(max(0.0, began + 1.1 - time.monotonic()))  # A clock that ran would have shown it.
    assert (gateway.get("/v1/plants/play")["now"], first_start()) == (erp.at(0), erp.at(0))
    assert gateway.call("PUT", "/v1/clock", {"now": "2027-01-04T17:10+09:00"}).json() == {"now": erp.at(1 / 6)}
    gateway.call("POST", "/v1/plants/play/replan")
    assert first_start() == erp.at(1 / 6)
    for body, cause in [({"now": "2027-01-04T08:00"}, "needs an offset"), ({"now": 5}, "must be a time"), ([], "body")]:
        answer = gateway.call("PUT", "/v1/clock", body)
        assert (answer.status, cause in answer.json()["detail"]) == (400, True)


def test_a_gateway_that_is_not_rehearsing_has_no_clock_to_set(gateway):
    assert gateway.call("PUT", "/v1/clock", {"now": erp.at(0)}).status == 404
    assert "/v1/clock" not in gateway.get("/openapi.json")["paths"]
