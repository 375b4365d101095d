//! Several commands from templates for one.

use conjoin::{Definition, Options, Parser};

use crate::support::{HOUSE, Speaker};

#[test]
fn conjuncts_share_and_gap() {
    Speaker::new(&HOUSE).check(
        "turn off the radio and the TV => TurnOff name=Radio; TurnOff name=TV
        please turn off the radio, the TV, and the desk lamp => TurnOff name=Radio; TurnOff name=TV; TurnOff name=Desk Lamp
        turn the radio and the TV off => TurnOff name=Radio; TurnOff name=TV
        turn the radio on and the TV off => TurnOn name=Radio; TurnOff name=TV
        turn the radio on and the TV and the desk lamp off => TurnOn name=Radio; TurnOff name=TV; TurnOff name=Desk Lamp
        turn off the hall and living room lights => TurnOff area=Hall domain=light; TurnOff area=Living Room domain=light
        turn off the hall lights and fans => TurnOff area=Hall domain=light; TurnOff area=Hall domain=fan
        turn off the lights and the fan in the hall => TurnOff area=Hall domain=light; TurnOff area=Hall domain=fan
        turn off the radio and the lights in the hall => TurnOff name=Radio; TurnOff area=Hall domain=light
        turn off the radio and the hall and kitchen lights => TurnOff name=Radio; TurnOff area=Hall domain=light; TurnOff area=Kitchen domain=light
        set the hall temperature to 20 and the kitchen to 18 => ClimateSetTemperature area=Hall temperature=20; ClimateSetTemperature area=Kitchen temperature=18
        turn off the radio the TV and the desk lamp => TurnOff name=Radio; TurnOff name=TV; TurnOff name=Desk Lamp
        turn off the desk and floor lamps => TurnOff name=Desk Lamp; TurnOff name=Floor Lamp
        turn off the hall- and kitchenlights => TurnOff area=Hall domain=light; TurnOff area=Kitchen domain=light
        pause the TV and then lock the door => MediaPause name=TV; TurnOn name=Door
        pause the TV. Lock the door. => MediaPause name=TV; TurnOn name=Door",
    );
}

#[test]
fn one_template_keeps_its_conjunction_unless_free_text_holds_a_command() {
    let mut speaker = Speaker::new(&HOUSE);
    speaker.stream.define(&[Definition::new("item", "mac and cheese")], false).unwrap();
    speaker.check(
        "set a timer for 2 hours and 5 minutes => StartTimer hours=2 minutes=5
        pause the TV and set a timer for 2 hours and 5 minutes => MediaPause name=TV; StartTimer hours=2 minutes=5
        play Salt and Pepper => MediaSearchAndPlay search_query=Salt and Pepper
        play Now or Never => MediaSearchAndPlay search_query=Now or Never
        play Salt and Pepper in the hall => MediaSearchAndPlay area=Hall search_query=Salt and Pepper
        play Salt and Pepper and pause the TV => MediaSearchAndPlay search_query=Salt and Pepper; MediaPause name=TV
        play jazz in the hall and the kitchen => MediaSearchAndPlay area=Hall search_query=jazz; MediaSearchAndPlay area=Kitchen search_query=jazz
        add milk, eggs and brown bread to my list => ShoppingListAddItem item=milk; ShoppingListAddItem item=eggs; ShoppingListAddItem item=brown bread
        add mac and cheese and milk to my list => ShoppingListAddItem item=mac and cheese; ShoppingListAddItem item=milk",
    );
}

#[test]
fn what_may_mean_something_else_has_no_actions() {
    Speaker::new(&HOUSE).check(
        "turn off the radio or the TV => refused
        pause the TV or lock the door => refused
        add milk or eggs to my list => refused
        play jazz or pause the TV => refused
        add milk and not eggs to my list => refused
        don't turn off the radio in 5 minutes => refused
        play jazz and don't pause the TV => refused
        play jazz and turn off the toaster => refused
        pause the TV and the desk lamp => refused
        lock the door and the radio => refused
        set the volume to 20 and the kitchen to 50 => refused
        is the radio on and the TV on => GetState name=Radio; GetState name=TV
        turn on the hall lights and set the brightness to 50 => refused
        turn off the hall lights and the fan => refused
        turn off the radio and the TV in 5 minutes => refused
        radio on? => refused
        is the door on and the radio off => refused
        set the volume to 20 and the kitchen to 50 percent => refused
        turn off the radio and the TV in the hall => refused
        turn off the radio and the toaster => nothing
        turn off the radio and the => nothing
        turn off the radio and => nothing
        play jazz and => nothing
        and turn off the radio => nothing
        don't turn off the radio and the TV => nothing
        turn off the radio and not the TV => nothing
        turn off the lights except the desk lamp => nothing
        can you turn off the radio? => TurnOff name=Radio
        turn on the hall lights and turn off the lights here => TurnOn area=Hall domain=light; TurnOff area=Den domain=light",
    );
}

#[test]
fn a_conjunction_may_be_part_of_a_word() {
    let mut speaker =
        Speaker::of("language: he\nintents: {Off: {data: [{sentences: ['כבה את {name}']}]}}");
    speaker.stream.define(&["הרדיו", "וילון"].map(|it| Definition::new("name", it)), true).unwrap();
    speaker.check("כבה את הרדיו ואת וילון => Off name=הרדיו; Off name=וילון");
}

#[test]
fn a_conjunction_inside_a_number_or_a_template_joins_nothing() {
    Speaker::of(
        "language: es\nintents: {Set: {data: [{sentences: ['pon {area} a {1..99:n}%', 'abre [todos|todos y cada uno de] {area}', 'abre cada uno de {area}']}]}}",
    )
    .check(
        "pon Hall y Kitchen a ochenta y tres% => Set area=Hall n=83; Set area=Kitchen n=83
        abre todos y cada uno de Hall y Kitchen => nothing",
    );
}

#[test]
fn coordination_can_be_turned_off() {
    let mut options = Options::default();
    options.coordination = false;
    Speaker::new(&Parser::new(HOUSE.grammar().clone(), &options).unwrap()).check(
        "turn off the radio and the TV => nothing
        pause the TV and lock the door => -
        add milk and eggs to my list => ShoppingListAddItem item=milk and eggs",
    );
}

#[test]
fn a_long_row_of_commands_is_read_whole() {
    let text = ["pause the TV", "turn off the radio and the desk lamp"].repeat(15).join(" and ");
    assert_eq!(Speaker::new(&HOUSE).actions(&text).len(), 45);
    let text = "turn off the hall lights and the kitchen lights and the living room lights \
                and the radio and the TV and the desk lamp";
    assert_eq!(Speaker::new(&HOUSE).actions(text).len(), 6);
}
