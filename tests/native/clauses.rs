//! Each conjunct as a sentence.

use conjoin::{Clause, Grammar, Options, Parser};

use crate::sentences::{ENGLISH, GERMAN};

fn clauses(parser: &Parser, text: &str) -> Vec<Clause> {
    let mut stream = parser.stream();
    stream.replace(&parser.tokenize(text)).unwrap();
    let partial = stream.partial(1);
    parser.clauses(partial.derivations.first().expect(text), stream.tokens(), text)
}

/// Each line is a sentence and, after `=>`, its clauses if it has several. A denied one has a `!`.
#[track_caller]
fn check(parser: &Parser, cases: &str) {
    let wrong = cases.lines().map(str::trim).filter_map(|line| {
        let (text, wanted) = line.split_once(" => ").unwrap_or((line, line));
        let spell = |it: &Clause| format!("{}{}", if it.denied { "!" } else { "" }, it.text);
        let found = clauses(parser, text).iter().map(spell).collect::<Vec<_>>().join(" | ");
        (found != wanted).then(|| format!("{text} => {found}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn what_is_shared_is_repeated() {
    check(
        &ENGLISH,
        "Kim ate pears and Lee plums. => Kim ate pears. | Lee ate plums.
        Kim cooked and Lee ate the beans => Kim cooked the beans | Lee ate the beans
        Kim will sing and dance => Kim will sing | Kim will dance
        Kim barked but didn't bite. => Kim barked. | Kim didn't bite.
        Did Kim order beans and Lee rice? => Did Kim order beans? | Did Lee order rice?
        Kim talked to and argued with Lee => Kim talked to Lee | Kim argued with Lee
        Kim slept and thinks Lee won => Kim slept | Kim thinks Lee won
        Kim hopes to admire and will buy it => Kim hopes to admire it | Kim will buy it
        she will sing and he dance => she will sing | he will dance
        Kim wants to win and Lee to lose => Kim wants to win | Lee wants to lose
        Kim resigned, and probably Lee too => Kim resigned | probably Lee resigned
        Sue gave both Kim a book and Lee a pen => Sue gave Kim a book | Sue gave Lee a pen
        Sue gave either Kim a book or Lee a pen => Sue gave Kim a book | Sue gave Lee a pen
        Kim gave Lee $5 and Sue $7 => Kim gave Lee $5 | Kim gave Sue $7",
    );
}

#[test]
fn a_last_modifier_may_belong_to_every_conjunct() {
    let (text, mut stream) = ("Kim sang and Lee danced in Paris", ENGLISH.stream());
    stream.replace(&ENGLISH.tokenize(text)).unwrap();
    let result = stream.end(20);
    let firsts = result
        .derivations
        .iter()
        .map(|it| ENGLISH.clauses(it, &result.tokens, text).remove(0).text);
    let firsts: Vec<String> = firsts.collect();
    assert!(
        ["Kim sang", "Kim sang in Paris"].iter().all(|it| firsts.iter().any(|own| own == it)),
        "{firsts:?}"
    );
}

#[test]
fn a_shared_verb_agrees_anew() {
    check(
        &ENGLISH,
        "I like tea and she coffee => I like tea | she likes coffee
        I am a doctor and she a nurse => I am a doctor | she is a nurse
        I don't like tea and she coffee => I don't like tea | she doesn't like coffee
        does Kim like tea and you coffee? => does Kim like tea? | do you like coffee?
        Kim is happy and I sad => Kim is happy | I am sad
        Kim or they are late => Kim is late | they are late",
    );
    check(&GERMAN, "ich trinke Tee und du Kaffee => ich trinke Tee | du trinkst Kaffee");
}

#[test]
fn phrases_are_split_where_they_distribute() {
    check(
        &ENGLISH,
        "Kim ate pears, plums and apples => Kim ate pears | Kim ate plums | Kim ate apples
        Buy the milk and the eggs => Buy the milk | Buy the eggs
        Kim is tall and thin => Kim is tall | Kim is thin
        Kim and Lee ate pears and plums respectively => Kim ate pears | Lee ate plums
        Kim and Lee met
        Kim introduced Lee and Sue
        Kim saw three boys and girls",
    );
}

#[test]
fn nothing_is_split_that_would_then_be_false() {
    check(
        &ENGLISH,
        "Kim didn't sing and dance
        nobody sang and danced
        every boy sang or danced
        if Kim sings and Lee dances, Sue leaves
        the man who sang and danced left
        Kim can't eat caviar or Lee beans
        Kim ate more pears than Lee plums
        Kim signed the contract, but not Lee => Kim signed the contract | !Lee signed the contract
        Kim neither sang nor danced => !Kim sang | !Kim danced
        Kim did not go to Paris but to Rome => !Kim did go to Paris | Kim did go to Rome
        Kim did not order beans but rice => !Kim did order beans | Kim did order rice",
    );
    check(&GERMAN, "Hans kauft weder Tee noch Kaffee");
}

#[test]
fn a_clause_names_its_tokens_and_conjuncts() {
    let found = clauses(&ENGLISH, "Kim sang or Lee danced");
    let conjunct = &found[1].conjuncts[0];
    assert_eq!(
        (&found[1].tokens[..], &*conjunct.conjunction, conjunct.index),
        (&[3, 4][..], "or", 1)
    );
}

#[test]
fn a_coordination_that_would_pass_the_limit_stays_whole() {
    let mut options = Options::default();
    options.limits.clauses = 3;
    let grammar =
        "ctag 1\ntree pair (S A! B!)\ntree a A<>\ntree b B<>\nwords A -> a: a\nwords B -> b: b
conjunction and: _ and _\nsplit S A B";
    let parser = Parser::new(Grammar::from_native(grammar).unwrap(), &options).unwrap();
    check(&parser, "a and a b and b => a b | a b | a b and b");
}
