# Sentences in Home Assistant's format. Each is one command,
# and Conjoin adds the "and".
language: en
intents:
  HassTurnOn:
    data:
      - sentences:
          - "<turn> on [the] {area} light[s]"
          - "<turn> [the] {area} light[s] on"
        slots:
          domain: light
      - sentences:
          - "<turn> on [the] {name}"
  HassTurnOff:
    data:
      - sentences:
          - "<turn> off [the] {area} light[s]"
          - "<turn> [the] {area} light[s] off"
        slots:
          domain: light
      - sentences:
          - "<turn> off [the] {name}"
  HassLightSet:
    data:
      - sentences:
          - "(set|dim) [the] {area} light[s] to {brightness} percent"
expansion_rules:
  turn: "(turn|switch)"
lists:
  brightness:
    range:
      from: 0
      to: 100
