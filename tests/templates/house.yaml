# A small language of commands, written for these tests.
language: en
skip_words: [please, can you]
expansion_rules:
  the: "(the|my)"
  turn: "(turn|switch)"
  light: "light[s]"
  place: "in [<the>] {area}"
lists:
  level:
    range: {from: 0, to: 100}
  degrees:
    range: {from: 5, to: 30, fractions: halves}
  minutes:
    range: {from: 1, to: 120}
  colour:
    values: [red, blue, {in: "(warm|soft) white", out: warm}]
  text:
    wildcard: true
intents:
  HassTurnOn:
    data:
      - sentences: ["<turn> (on;[<the>] {name} [<place>])", "[<the>] {name} [on]"]
        requires_context: {domain: [light, switch, media_player]}
      - sentences: ["<turn> (on;[<the>] {area} <light>)", "<turn> on [<the>] <light> <place>", "[<the>] {area} <light> on"]
        slots: {domain: light}
        response: lights
      - sentences: ["<turn> on [<the>] <light> [here]"]
        slots: {domain: light}
        requires_context: {area: {slot: true}}
      - sentences: ["<turn> on all [<the>] <light>"]
        slots: {domain: light}
      - sentences: ["lock [<the>] {name}"]
        requires_context: {domain: lock}
  HassTurnOff:
    data:
      - sentences: ["<turn> (off;[<the>] {name} [<place>])", "[<the>] {name} off"]
        requires_context: {domain: [light, switch, media_player]}
      - sentences: ["<turn> (off;[<the>] {area} <light>)", "<turn> off [<the>] <light> <place>"]
        slots: {domain: light}
      - sentences: ["<turn> off [<the>] <light> [here]"]
        slots: {domain: light}
        requires_context: {area: {slot: true}}
      - sentences: ["<turn> off [<the>] {area} fan[s]", "<turn> off [<the>] fan[s] <place>"]
        slots: {domain: fan}
      - sentences: ["<turn> off [<the>] fan[s] [here]"]
        slots: {domain: fan}
        requires_context: {area: {slot: true}}
      - sentences: ["unlock [<the>] {name}"]
        requires_context: {domain: lock}
  HassLightSet:
    data:
      - sentences: ["[set] [<the>] {area} [to] {level:brightness}[%| percent]", "set [<the>] {area} <light> [to] {colour:color}"]
        slots: {domain: light}
      - sentences: ["set [<the>] brightness [to] {level:brightness}[%]"]
        slots: {domain: light}
        requires_context: {area: {slot: true}}
  HassClimateSetTemperature:
    data:
      - sentences: ["set [<the>] {area} temperature [to] {degrees:temperature}"]
  HassSetVolume:
    data:
      - sentences: ["set [<the>] volume [to] {level:volume_level}"]
        requires_context: {area: {slot: true}}
  HassMediaPause:
    data:
      - sentences: ["pause [<the>] {name}"]
        requires_context: {domain: media_player}
  HassMediaSearchAndPlay:
    data:
      - sentences: ["play {text:search_query} [<place>]"]
  HassShoppingListAddItem:
    data:
      - sentences: ["add {text:item} to [<the>] list"]
  HassStartTimer:
    data:
      - sentences:
          - "set a timer for [{1..12:hours} hour[s] and] {minutes} minute[s]"
          - "{text:conversation_command} in {minutes} minute[s]"
  HassGetState:
    data:
      - sentences: ["is [<the>] {name} on"]
