import pytest

import markovq_helpers as mq


def test_the_data_sets_match_their_published_summaries():
    years = mq.load_data("coal_disasters")["year"]
    assert (len(years), (years < 1890).sum(), years.duplicated().sum()) == (191, 123, 1)
    hours = mq.load_data("aircon_failures")["hours"]
    assert (len(hours), hours.mean()) == (24, 64.125)


def test_an_unknown_name_lists_the_data_sets():
    with pytest.raises(mq.ModelError, match="'aircon_failures', 'coal_disasters'"):
        mq.load_data("coal")
