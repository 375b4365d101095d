//! Tokens, forms of several tokens, defined names, tags and what may come next.

use conjoin::{Definition, Failure, FinalStatus, Status, StreamError};

use crate::{CLAUSES, heads, hear, parse, parser, readings};

#[test]
fn text_is_split_as_the_grammar_needs() {
    let parser = parser(&format!(
        "{CLAUSES}clitics n't 's\nwords N -> noun: Mr. 's\nclass number N matches \"-?[0-9]+([.,][0-9]+)*\" -> noun"
    ));
    let cases = [
        ("Kim slept.", "Kim slept ."),
        (
            "\u{201c}Mr. Lee didn\u{2019}t,\u{201d} (Sam's)",
            "\u{201c} Mr. Lee did n\u{2019}t , \u{201d} ( Sam 's )",
        ),
        ("3.5, -8,000? Kim,Lee U.S. Sam...", "3.5 , -8,000 ? Kim , Lee U.S. Sam ..."),
        ("\u{feff}Kim\u{a0}\tslept\r", "Kim slept"),
    ];
    for (text, tokens) in cases {
        assert_eq!(parser.tokenize(text).join(" "), tokens);
    }
}

#[test]
fn either_normal_form_finds_a_word() {
    assert_eq!(
        parse(&parser(&format!("{CLAUSES}words N -> noun: Zo\u{eb}")), "Zoe\u{308} slept").count,
        "1"
    );
}

#[test]
fn a_form_of_several_tokens_is_one_node() {
    let parser = parser(CLAUSES);
    assert_eq!(parse(&parser, "Kim saw new york").derivations[0].nodes[2].tokens, [2, 3]);
    let mut stream = hear(&parser, "Kim saw New");
    assert_eq!(
        (stream.status(), stream.expected(10).words),
        (Status::Viable, vec!["york".to_owned()])
    );
}

#[test]
fn a_failure_says_where_and_why() {
    let parser = parser(CLAUSES);
    assert!(matches!(
        parse(&parser, "Kim saw zebras today").failure,
        Some(Failure::UnknownWord { token: 2, .. })
    ));
    let Some(Failure::UnexpectedWord { token: 1, expected, .. }) =
        parse(&parser, "pears sleeps in Paris").failure
    else {
        panic!()
    };
    assert!(
        expected.words.contains(&"sleep".to_owned())
            && !expected.words.contains(&"sleeps".to_owned())
    );
    assert!(matches!(parse(&parser, "Kim saw").failure, Some(Failure::UnexpectedEnd { .. })));
}

#[test]
fn expected_words_can_be_narrowed_by_their_start() {
    assert_eq!(
        hear(&parser(CLAUSES), "Kim").expected_starting("SL", 10).words,
        ["sleeps", "slept"]
    );
}

#[test]
fn defined_names_belong_to_one_stream() {
    let parser = parser(&format!("{CLAUSES}class guest N -> noun"));
    let mut stream = hear(&parser, "tom and JERRY sleeps");
    assert_eq!(stream.status(), Status::Dead);
    let names = [Definition::new("guest", "Tom and Jerry")
        .with_feature("num", "sg")
        .with_feature("kind", "film")];
    stream.define(&names, false).unwrap();
    let result = stream.end(5);
    assert_eq!(heads(&result.derivations[0]), "sleeps(Tom and Jerry)");
    let node = &result.derivations[0].nodes[0];
    assert_eq!((node.class.as_deref(), &node.features), (Some("guest"), &names[0].features));
    assert!(stream.expected(100).words.contains(&"tom".to_owned()));

    let mut sibling = stream.sibling();
    stream.define(&[], true).unwrap();
    for (stream, verb, status) in
        [(&mut sibling, "slept", Status::Complete), (&mut stream, "slept", Status::Dead)]
    {
        stream.replace(&["tom", "and", "jerry", verb]).unwrap();
        assert_eq!(stream.status(), status);
    }
    sibling.replace(&["tom", "and", "jerry", "sleep"]).unwrap();
    assert_eq!(sibling.end(1).status, FinalStatus::Failed);
    assert!(matches!(
        stream.define(&[Definition::new("host", "Ann")], false),
        Err(StreamError::UnknownClass { index: 0, .. })
    ));
    assert!(matches!(
        stream.define(&[Definition::new("guest", " ")], false),
        Err(StreamError::BadDefinition { .. })
    ));
}

#[test]
fn a_tag_narrows_a_token_unless_the_grammar_lacks_it() {
    let parser = parser(CLAUSES);
    let count = |tag| {
        let mut stream = hear(&parser, "Kim saw Lee");
        stream.push_tagged("in", tag).unwrap();
        stream.push("Paris").unwrap();
        stream.end(0).count
    };
    assert_eq!(["P", "place", "V", "ADP"].map(count), ["2", "1", "0", "2"]);
}

#[test]
fn replacing_tokens_drops_their_tags() {
    let parser = parser(CLAUSES);
    let mut stream = hear(&parser, "Kim saw Lee");
    stream.push_tagged("in", "V").unwrap();
    stream.replace(&["Kim", "saw", "Lee", "in", "Paris"]).unwrap();
    assert_eq!(stream.end(0).count, "2");
}

#[test]
fn ignored_tokens_may_stand_anywhere() {
    let parser = parser(&format!("{CLAUSES}ignore \"!\" \",\""));
    for text in ["! Kim , ate ! pears ! and Lee plums ! !", "Kim ate pears , and Lee plums ,"] {
        assert_eq!(readings(&parser, text), ["ate'(Lee plums) ate(Kim pears)"], "{text}");
        let mut stream = parser.stream();
        for token in text.split(' ') {
            stream.push(token).unwrap();
            assert_ne!(stream.partial(1).status, Status::Dead, "{token} in {text}");
        }
    }
}
