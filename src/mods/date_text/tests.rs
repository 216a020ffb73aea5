use super::*;

/// Each line is a wording and its EDTF, then `+` if it says more and `©` if it is a copyright.
fn assert_readings(table: &str) {
    for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let (text, expected) = line.split_once(" => ").unwrap();
        let read = from_prose(text).map(|Reading { edtf, is_copyright, says_more }| {
            assert!(is_valid(&edtf), "{text}");
            format!("{edtf}{}{}", if says_more { " +" } else { "" }, if is_copyright { " ©" } else { "" })
        });
        assert_eq!(read.as_deref(), Some(expected), "{text}");
    }
}

#[test]
fn single_dates_are_read_in_any_order_and_language() {
    assert_readings(
        "1764. => 1764
        1764-8-2 => 1764-08-02
        1764-08-00 => 1764-08
        17640802 => 1764-08-02
        Aug. 2nd, 1764 => 1764-08-02
        1764, August 2 => 1764-08-02
        2-Aug-1764 => 1764-08-02
        le 1er août 1764 => 1764-08-01
        2. März 1764 => 1764-03-02
        2 de agosto de 1764 => 1764-08-02
        2 августа 1764 г. => 1764-08-02
        1764年8月2日 => 1764-08-02
        2.VIII.1764 => 1764-08-02
        23/8/1764 => 1764-08-23
        8/23/1764 4:10 PM => 1764-08-23 +
        8/1764 => 1764-08
        M.DCC.LXIV. => 1764
        autumn 1764 => 1764-23
        Winter 1764-65 => 1764-24 +
        AD 64 => 0064
        64 B.C. => -0063
        2011-03-09 08:15 => 2011-03-09T08:15:00",
    );
}

#[test]
fn ends_of_a_range_share_what_one_leaves_out() {
    assert_readings(
        "1764-79 => 1764/1779
        1820-21 => 1820/1821
        2-9 August 1764 => 1764-08-02/1764-08-09
        August 2-9, 1764 => 1764-08-02/1764-08-09
        1764 Aug. 2-Sept. 9 => 1764-08-02/1764-09-09
        from July to August 1764 => 1764-07/1764-08
        between 1764 and 1770 => 1764/1770 +
        1764-1790 (bulk 1770-1775) => 1764/1790 +
        1764- => 1764/..
        1764-? => 1764/
        until 1764 => ../1764
        320-280 BCE => -0319/-0279
        2011-03-09T08:15:00Z/2011-03-11T09:00:00Z => 2011-03-09/2011-03-11 +",
    );
}

#[test]
fn lists_alternatives_and_limits_are_sets() {
    assert_readings(
        "2, 9 and 16 August 1764 => {1764-08-02,1764-08-09,1764-08-16}
        July 4, August 2-3, 1764 => {1764-07-04,1764-08-02..1764-08-03}
        1764, 1770-1772 => {1764,1770..1772}
        2, 9 or 16 August 1764 => [1764-08-02,1764-08-09,1764-08-16]
        1764 or 65 => [1764,1765]
        before 1764 => [..1763]
        before 1 March 1764 => [..1764-02-29]
        after December 1764 => [1765-01..]
        not before 1764, not after 1770 => [1764..1770]
        1764 or later => [1764..]",
    );
}

#[test]
fn decades_and_centuries_have_unspecified_digits() {
    assert_readings(
        "1760s => 176X
        [176-?] => 176X? +
        17-- => 17XX
        1760s-70s => 176X/177X
        1790s-1800s => 179X/180X
        ca. 1760s-1770s => 1760~/1779~
        late 1760s => 176X +
        eighteenth century => 17XX
        XVIIIe siècle => 17XX
        16th or 17th c. => [15XX,16XX]",
    );
}

#[test]
fn cataloguers_marks_are_kept_or_reported() {
    assert_readings(
        "c.1764 => 1764~
        [ca. 1764?] => 1764% +
        about 1764-70 => 1764~/1770~
        1764-1770? => 1764/1770?
        176[4] => 1764 +
        [August?] 1764 => 1764-08? +
        circa spring 1764 => 1764~ +
        c1964 => 1964 ©
        1965, ©1964 => 1965 +
        2 August 1746 [i.e. 1764] => 1764-08-02 +
        n.d., ca. 1764 => 1764~ +
        1300 [1883] => 1883 +
        Taishō 9 [1920] => 1920 +
        printed by subscription, MDCCLXIV [1764] => 1764 +",
    );
}

#[test]
fn what_has_two_meanings_or_none_is_not_read() {
    let texts = "|undated|05/06/1764|31 April 1764|29 February 1900|2 August|5524|0000|9999|1803-04|1700s|1770-1764|\
                 -1764|1300 A.H.|1300/1883|1764 1765|2 February 1741/2|December 30-January 2, 1764|Summer 1764-1765|\
                 9 June or July 1764|not long after [1764]|vol. 2, 1764|8/23/64|1764-00-09|176";
    for text in texts.split('|') {
        assert_eq!(from_prose(text), None, "{text}");
    }
}

#[test]
fn only_real_days_in_order_are_valid() {
    let valid = "1764 -0063 1764-02-29 176X~ 1764-XX-02 1764-23 1764-?08 1764/.. /1764 1764-08/1764 -0319/-0279 \
                 [..1764] {1764,1770..1772} Y123456 Y-2E6 1760S3 2011-03-09T08:15:00-05";
    let invalid = "764 1765-02-29 1764-13 1764-23-01 1764-08-4X 1770/1764 -0279/-0319 / ../.. [] [1764..1770-01] \
                   [1764..,1770] Y1764 -0000 2011-03-09T08:15 2011-03-09T25:00:00 2011-03-09T08:15:00/2012";
    valid.split(' ').for_each(|edtf| assert!(is_valid(edtf), "{edtf}"));
    invalid.split(' ').for_each(|edtf| assert!(!is_valid(edtf), "{edtf}"));
}

#[test]
fn qualifiers_go_where_edtf_has_a_place() {
    for (edtf, expected) in [
        ("1764", "1764~"),
        ("1764?", "1764%"),
        ("1764%", "1764%"),
        ("1764/..", "1764~/.."),
        ("176X/177X", "1760~/1779~"),
        ("[1764,1770..1772]", "[1764~,1770..1772]"),
        ("2011-03-09T08:15:00", "2011-03-09~"),
    ] {
        assert_eq!(qualified(edtf, '~'), expected);
    }
}

#[test]
fn encoded_dates_are_read_by_their_encoding() {
    for (encoding, text, expected) in [
        ("w3cdtf", "2011-03-09T08:15-05:00", Some("2011-03-09T08:15:00-05:00")),
        ("w3cdtf", "2011-03-09T08:15:30.25+00:00", Some("2011-03-09T08:15:30Z")),
        ("w3cdtf", "1803-04", Some("1803-04")),
        ("w3cdtf", "1820-21", None),
        ("iso8601", "20110309081530.0", Some("2011-03-09T08:15:30")),
        ("iso8601", "17640802/17640809", Some("1764-08-02/1764-08-09")),
        ("iso8601", "1764-08-02/09", Some("1764-08-02/1764-08-09")),
        ("iso8601", "1764-060", Some("1764-02-29")),
        ("marc", "17uu", Some("17XX")),
        ("marc", "uuuu", None),
        ("marc", "5524", None),
        ("edtf", "1820-21", Some("1820-21")),
        ("edtf", "1764/open", Some("1764/..")),
        ("temper", "1764~-1770", Some("1764~/1770")),
        ("temper", "bce0064", Some("-0063")),
    ] {
        assert_eq!(from_encoded(text, encoding).as_deref(), expected, "{text}");
    }
}

#[test]
fn interval_takes_open_ends_and_timestamps() {
    for (start, end, expected) in [
        (Some("1764"), None, Some("1764/")),
        (Some("176X"), Some(".."), Some("1760/..")),
        (Some("2011-03-09T08:15:00Z"), Some("2012"), Some("2011-03-09/2012")),
        (Some("2011-03-09T08:15:00Z"), Some("2011-03-09T09:00:00Z"), Some("2011-03-09")),
        (Some("1770"), Some("1764"), None),
        (None, None, None),
    ] {
        assert_eq!(interval(start, end).as_deref(), expected);
    }
}

#[test]
fn suggestion_is_certain_only_if_nothing_is_assumed_or_lost() {
    for (text, expected) in [
        ("2 August 1764", Some(("1764-08-02", true))),
        ("[1764]", Some(("1764", false))),
        ("05/06/1764", Some(("1764-05-06", false))),
        ("05.06.1764", Some(("1764-06-05", false))),
        ("1700s", Some(("17XX", false))),
        ("23-Aug-64", Some(("1964-08-23", false))),
        ("1764-08", None),
        ("31 April 1764", None),
    ] {
        let offered = suggestion(text);
        assert_eq!(offered.as_ref().map(|offered| (offered.edtf.as_str(), offered.is_certain)), expected, "{text}");
    }
}
