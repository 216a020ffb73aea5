//! New values that a spreadsheet has made of something else.

use rust_xlsxwriter::{Format, Workbook};

use super::{apply, boxed, corrected};

#[test]
fn plain_damage_is_refused_in_csv_unless_a_backslash_says_that_it_is_meant() {
    for (old, new) in [
        ("June 1931", "Jun-31"),
        ("03/14", "14-Mar"),
        ("978-0-00000-000-2", "9.78E+12"),
        ("Wiers", "#N/A"),
        ("-ology", "#NAME?"),
        ("0012", "12"),
        ("1.10", "1.1"),
        ("1234567890123456", "1234567890123450"),
        ("1936-02-14", "2/14/1936"),
        ("2005?", "1905-06-27"),
        ("Łódź", "?ód?"),
        ("café", "cafÃ©"),
    ] {
        let desk = boxed(&[&format!("<note>{old}</note>")]);
        apply(&desk, &format!("field,value,new_value\nnote,{old},{new}\n"))
            .exits(2)
            .says("sheet.csv:2: the spreadsheet has");
        apply(&desk, &format!("id,note\nbox:1,{new}\n")).exits(2).says("sheet.csv:2: the spreadsheet has");
        apply(&desk, &format!("field,value,new_value\nnote,{old},\\{new}\n")).exits(0);
        assert_eq!(corrected(&desk, 1), format!("<note>{new}</note>"));
    }
}

#[test]
fn values_that_only_resemble_damage_pass() {
    let desk = boxed(&["<note>a</note>"]);
    apply(&desk, "field,value,new_value\nnote,a,May-June|#1|1905-06-27|1E|Mayor-23|2-Marks\n").exits(0);
}

#[test]
fn a_year_in_a_cell_that_is_formatted_as_a_date_is_refused() {
    let (desk, mut workbook) =
        (boxed(&["<originInfo><dateCreated>undated</dateCreated></originInfo>"]), Workbook::new());
    let sheet = workbook.add_worksheet();
    sheet
        .write_row(0, 0, ["field", "value", "new_value"])
        .unwrap()
        .write_row(1, 0, ["originInfo/dateCreated", "undated"])
        .unwrap();
    sheet.write_with_format(1, 2, 1987, &Format::new().set_num_format("yyyy-mm-dd")).unwrap();
    desk.write("sheet.xlsx", workbook.save_to_buffer().unwrap());
    desk.run(&["fix", "apply", "sheet.xlsx"]).exits(2).says("has made a date of new_value (1905-");
}
