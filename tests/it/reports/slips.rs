//! What a beginner is told of a faulty query, and of one that finds nothing.

use crate::values::{boxed, topic};

#[test]
fn each_ordinary_slip_is_named_in_its_own_line() {
    let desk = boxed(&[""]);
    let slips = [
        ("SELCT ?r\nWHERE { ?r ?p ?o }", 1, "SELCT is no keyword", "did you mean SELECT?"),
        ("SELECT ?r WHERE {\n ?r ?p ?o\n OPTINAL { ?r ?q ?v } }", 3, "OPTINAL is no keyword", "OPTIONAL?"),
        ("SELECT ?r { ?r ?p ?o\n FILTER(CONTAIN(?o, 'a')) }", 2, "CONTAIN is no function", "CONTAINS?"),
        ("SELECT ?r { ?r ?p ?o\n FILTER(LOWER(?o) = 'a') }", 2, "LOWER is no function", "write LCASE"),
        ("SELECT ?r {\n FILTER(CONTAINS(?o, 'a')\n ?r ?p ?o .\n}", 2, "this ( is never closed", "add the missing )"),
        ("SELECT ?r\nWHERE {\n  ?r ?p ?o\n", 2, "this { is never closed", "add the missing }"),
        ("SELECT ?r {\n  GRAPH mg:audit {\n    ?r ?p ?o\n}", 2, "this { is never closed", ""),
        ("SELECT ?r { ?r ?p ?o }\n}", 2, "this } closes nothing", ""),
        ("SELECT ?r {\n ?r ?p \"mill .\n ?r ?q \"weir\" }", 2, "quotation mark is never closed", ""),
        ("SELECT ?r {\n ?r ?p “mill” }", 2, "curly quotes", ""),
        ("SELECT ?r {\n ?r dcterms:title ?t\n\n ?r dcterms:type ?k\n}", 2, "a full stop is missing", ""),
        ("SELECT ?r {\n ?r dcterms:title ?t\n dcterms:type ?k\n}", 2, "a semicolon is missing", ""),
        ("SELECT ?r {\n ?r dcterms:title ?t ;\n ?r dcterms:type ?k\n}", 2, "should be a full stop", ""),
        ("SELECT ?r {\n ?r dcterms:title ?t .\n dcterms:type ?k\n}", 2, "should be a semicolon", ""),
        ("SELECT ?r,\n ?o { ?r ?p ?o }", 1, "this comma does not belong here", ""),
        ("SELECT ?r, ?p, ?o\n{ ?r ?p ?o }", 1, "this comma does not belong here", ""),
        ("SELECT ?r\n ?o (COUNT(*) AS ?n) { ?r ?p ?o } GROUP BY ?r", 2, "?o is not grouped", "GROUP BY"),
        ("SELECT ?r (COUNT(*) AS ?n)\n{ ?r ?p ?o }", 1, "?r is not grouped", ""),
        ("SELECT ?r COUNT(?o)\n{ ?r ?p ?o } GROUP BY ?r", 1, "needs its own brackets and AS", ""),
        ("SELECT (COUNT(?o))\n{ ?r ?p ?o }", 1, "AS and a name are missing", ""),
        ("SELECT ?r {\n ?r dcterm:title ?t }", 2, "the prefix dcterm: is not declared", "\"dcterms\""),
        ("SELECT ?title {\n ?r dcterms:title title }", 2, "title is no keyword", "?title"),
        ("SELECT ?r {\n ?r http://purl.org/dc/terms/title ?t }", 2, "lacks its angle brackets", ""),
        ("SELECT ?r {\n ?r <http://purl.org/dc/terms/title ?t }", 2, "never closed", ""),
        ("SELECT ?r { ?r ?p ?o\n FILTER(?o == 'a') }", 2, "== is no operator", ""),
        ("SELECT ?r { ?r ?p ?o\n FILTER(?o = 'a' AND ?r) }", 2, "AND is no keyword", "write &&"),
        ("SELECT ?r { ?r ?p ?o\n FILTER ?o = 'a' }", 2, "round brackets are missing", ""),
        ("SELECT ?r { ?r ?p ?o\n LIMIT 3 }", 2, "LIMIT stands within the curly brackets", ""),
        ("SELECT ?r { ?r ?p ?o } LIMIT 3\nORDER BY ?r", 2, "ORDER comes too late", ""),
        ("SELECT ?r { ?r ?p ?o }\nORDER ?r", 2, "BY is missing", ""),
        ("SELECT ?r {\n ?r dcterms:title }", 2, "a term is missing", ""),
    ];
    for (query, line, what, help) in slips {
        let said = desk.run(&["query", query]).exits(2).stderr;
        let (first, last) = (said.lines().next().unwrap(), said.lines().last().unwrap());
        assert!(
            first.contains(&format!("query:{line}: ")) && first.contains(what) && last.contains(help),
            "{query}\n{said}"
        );
    }
    desk.write("fix.ru", "DELETE { ?r ?p ?o }\nWERE { ?r ?p ?o }")
        .run(&["fix", "apply", "fix.ru"])
        .exits(2)
        .says("did you mean WHERE?");
}

#[test]
fn a_query_with_no_rows_is_told_which_of_its_terms_the_graph_lacks() {
    let desk = boxed(&[&format!(
        "<titleInfo><title>Mill</title></titleInfo><typeOfResource>text</typeOfResource>{}",
        topic("a")
    )]);
    let hints = [
        ("?r dcterms:titel ?t", "nothing has dcterms:titel; did you mean dcterms:title?"),
        ("?r dc:title ?t", "did you mean dcterms:title?"),
        (
            "?r dcterms:type resourceTypes:text",
            "no dcterms:type is resourceTypes:text; did you mean resourceTypes:txt?",
        ),
        ("?r dcterms:title 'mill'", "no dcterms:title is \"mill\""),
        ("?r mg:id ?id", "within GRAPH mg:audit"),
        ("GRAPH mg:audit { ?r mg:colection ?c }", "did you mean mg:collection?"),
        ("<urn:box:1> ?p ?o", "says nothing of <urn:box:1>"),
    ];
    for (pattern, hint) in hints {
        let run = desk.ok(&["query", &format!("SELECT * {{ {pattern} }}"), "--format", "csv"]).says(hint);
        assert_eq!((run.rows().len(), run.stderr.lines().count()), (0, 1), "{}", run.stderr);
    }
    assert_eq!(desk.ok(&["query", "SELECT * { ?r dcterms:title ?t FILTER(false) }", "--format", "csv"]).stderr, "");
}
