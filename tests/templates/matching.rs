//! One command: the syntax of templates, the choice among matches, and names.

use conjoin::{Context, Definition};
use serde_json::json;

use crate::support::{HOUSE, Speaker, thing};

#[test]
fn groups_lists_and_skip_words() {
    Speaker::new(&HOUSE).check(
        "Switch the RADIO on. => TurnOn name=Radio
        turn on radio in my kitchen => TurnOn area=Kitchen name=Radio
        can you turn on the kitchen light, please => TurnOn area=Kitchen domain=light
        turn on the living-room lights => TurnOn area=Living Room domain=light
        turn on the kitchenlights => TurnOn area=Kitchen domain=light
        set kitchen lights soft white => LightSet area=Kitchen color=warm domain=light
        set the hall to 50% => LightSet area=Hall brightness=50 domain=light
        set the hall to twenty one => LightSet area=Hall brightness=21 domain=light
        set the hall to 101 => -
        set the hall temperature to 20,5 => ClimateSetTemperature area=Hall temperature=20.5
        set the hall temperature to nineteen point five => ClimateSetTemperature area=Hall temperature=19.5
        set the hall temperature to 20.3 => -
        lock the radio => -
        please play Help Me => MediaSearchAndPlay search_query=Help Me
        say please in 5 minutes please => StartTimer conversation_command=say please minutes=5
        play Live in Paris in the hall => MediaSearchAndPlay area=Hall search_query=Live in Paris
        play => -",
    );
}

#[test]
fn an_action_says_its_response_its_place_and_its_danger() {
    let mut speaker = Speaker::new(&HOUSE);
    let here = json!({"intent": "HassTurnOn", "slots": {"area": "Den", "domain": "light"}, "response": "default", "where": "here"});
    assert_eq!(speaker.actions("turn on the lights"), [here]);
    assert_eq!(speaker.actions("turn on all lights")[0]["where"], "everywhere");
    assert_eq!(speaker.actions("hall lights on")[0]["response"], "lights");
    assert_eq!(speaker.actions("unlock the door")[0]["cautious"], true);
    assert_eq!(speaker.actions("lock the door")[0].get("cautious"), None);

    speaker.stream.set_context(Context::default());
    let action = &speaker.actions("turn on the lights")[0];
    assert_eq!((&action["slots"], &action["where"]), (&json!({"domain": "light"}), &json!("here")));
}

#[test]
fn a_block_has_conditions_keywords_and_its_own_rules() {
    let mut speaker = Speaker::of(
        r#"
language: en
expansion_rules: {go: "go"}
lists:
  pet: {values: [{in: cat, out: 1, context: {kind: small}}, {in: horse, out: 2, context: {kind: large}}]}
  down: {range: {from: 10, to: 50, step: 10, multiplier: -0.5, words: false}}
intents:
  Carry: {data: [{sentences: ["carry {pet}"], excludes_context: {kind: large}}]}
  Ride: {data: [{sentences: ["ride {pet}"], requires_context: {kind: {value: large, slot: size}}}]}
  Run: {data: [{sentences: ["<go> {pet}"], expansion_rules: {go: run}, lists: {pet: {values: [dog]}}}]}
  Go: {data: [{sentences: ["<go> [now] {@pet}"], required_keywords: [Now], slots: {fast: on, say: "on"}}]}
  Lower: {data: [{sentences: ['lower \(by\) {down}', "(a;b;c)"]}]}
"#,
    );
    speaker.check(
        "carry cat => Carry pet=1
        carry horse => -
        ride horse => Ride pet=2 size=large
        ride cat => -
        run dog => Run pet=dog
        run cat => -
        go now Cat => Go fast=true say=on
        go cat => -
        lower (by) 30 => Lower down=-15
        lower (by) 35 => -
        lower (by) thirty => -
        c a b => Lower
        c a a => -",
    );
    assert_eq!(speaker.actions("go now Cat")[0]["captures"], json!({"pet": "Cat"}));
}

#[test]
fn the_choice_among_matches_is_hassils() {
    let mut speaker = Speaker::of(
        r#"
language: en
lists: {any: {wildcard: true}, what: {values: [big, small]}}
intents:
  Free: {data: [{sentences: ["start {any}"]}]}
  Listed: {data: [{sentences: ["start {what}", "start {what} one"]}]}
  Written: {data: [{sentences: ["start big", "start the radio now"]}]}
  Named: {data: [{sentences: ["start the {name} [lamp] [now]"]}]}
  Also: {data: [{sentences: ["start {what} one"]}]}
"#,
    );
    speaker.stream.define(&[thing("Desk", "light")], false).unwrap();
    speaker.check(
        "start over => Free any=over
        start small => Listed what=small
        start big => Written
        start the radio now => Named name=Radio
        start the desk lamp => Named name=Desk Lamp
        start big one => Also what=big",
    );
}

#[test]
fn names_match_as_they_are_spoken() {
    let mut speaker = Speaker::new(&HOUSE);
    let names = [
        "table_lamp",
        "Spot 2",
        "Washer & Dryer",
        "Café Light",
        "Robin's Fan",
        "Bed-Side",
        "Bed.Side",
    ];
    let mut names = names.map(|it| thing(it, "Light")).to_vec();
    names.push(thing("Television Set", "switch").with_alias("telly"));
    speaker.stream.define(&names, false).unwrap();
    speaker.check(
        "turn on the table lamp => TurnOn name=table_lamp
        turn on spot two => TurnOn name=Spot 2
        turn on spot 20 => -
        turn on the washer and dryer => TurnOn name=Washer & Dryer
        turn on the washer and dryer and the cafe light => TurnOn name=Washer & Dryer; TurnOn name=Café Light
        turn on robins fan => TurnOn name=Robin's Fan
        turn on the telly => TurnOn name=Television Set
        turn on bed-side => TurnOn name=Bed-Side
        turn on bed side => refused",
    );
    assert!(HOUSE.warnings_for(&thing("Lamp", "light")).is_empty());
    assert_eq!(HOUSE.warnings_for(&thing("Lamp", "lihgt")).len(), 1);
    assert!(speaker.stream.define(&[Definition::new("room", "Loft")], false).is_err());
}

#[test]
fn numbers_are_read_in_the_words_of_the_language() {
    let cases = [
        ("de", "einunddreissig", 31.0),
        ("de-CH", "dreissig", 30.0),
        ("de", "zwanzig Komma fünf", 20.5),
        ("fr", "quatre-vingt-dix-neuf", 99.0),
        ("es", "veintiuna", 21.0),
        ("ru", "две тысячи семьсот", 2700.0),
        ("zh-CN", "二十五", 25.0),
        ("en", "minus five", -5.0),
    ];
    for (language, words, number) in cases {
        let (from, to) = (number as i64 - 3, number as i64 + 3);
        let yaml = format!(
            "language: {language}\nlists: {{n: {{range: {{from: {from}, to: {to}, fractions: halves}}}}}}\n\
             intents: {{N: {{data: [{{sentences: ['x {{n}}']}}]}}}}"
        );
        assert_eq!(
            Speaker::of(&yaml).say(&format!("x {words}")),
            format!("N n={number}"),
            "{words}"
        );
    }
}

#[test]
fn a_script_without_spaces() {
    let mut speaker = Speaker::of(
        r#"
language: zh-CN
settings: {ignore_whitespace: true}
skip_words: [请]
lists: {song: {wildcard: true}}
intents:
  On: {data: [{sentences: ["打开{area}[的]灯", "把{area}[的]灯打开"]}]}
  Off: {data: [{sentences: ["关闭{area}[的]灯"]}]}
  Play: {data: [{sentences: ["播放{song}"]}]}
"#,
    );
    speaker
        .stream
        .define(&["厨房", "卧室", "和室"].map(|it| Definition::new("area", it)), true)
        .unwrap();
    speaker.check(
        "请打开厨房的灯。 => On area=厨房
        打开 厨房 灯 => On area=厨房
        播放Taylor Swift => Play song=Taylor Swift
        打开厨房和卧室的灯 => On area=厨房; On area=卧室
        把厨房和和室的灯打开 => On area=厨房; On area=和室
        打开厨房灯，然后关闭卧室灯 => On area=厨房; Off area=卧室
        打开厨房或卧室的灯 => refused
        不要打开厨房的灯 => -",
    );
}
