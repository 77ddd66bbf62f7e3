from ss_tui.model.stats.histories import Histories

FISH = Histories("spring", 4, {"1000": 50, "1100": 9, "1200": 4, "1010": 7, "1011": 3, "1102": 2, "0110": 5})


def test_the_tally_counts_m_z_and_r_at_each_site():
    tally = [(site.seen[0], site.missed[0], site.again.yes[0], site.again.no[0]) for site in FISH.tally()]
    assert tally == [(0, 0, 25, 50), (15, 10, 7, 9), (15, 2, 3, 12)]
    assert FISH.newly_released() == [75, 5, 0, 0]
    assert FISH.removed() == [0, 4, 0, 2]


def test_merged_sites_count_a_fish_seen_at_either():
    assert FISH.merged([[0], [1], [2, 3]]).counts == {"100": 50, "110": 9, "120": 4, "101": 10, "112": 2, "011": 5}
