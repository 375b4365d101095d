"""Says the same commands to Conjoin and to Home Assistant's own agent, and prints a table.

The speaker is in the kitchen. The commands and their right service calls are model-labelled.
"""

import asyncio
import tempfile
from collections import Counter
from pathlib import Path

from house import House

KITCHEN, OFFICE, BEDROOM, RADIO = "light.kitchen", "light.office", "light.bedroom", "switch.radio"
FAN = "fan.office"


def on(*entities: str) -> list[str]:
    return [f"turn_on {it}" for it in entities]


def off(*entities: str) -> list[str]:
    return [f"turn_off {it}" for it in entities]


COMMANDS = {
    "en": {
        "turn on the radio": on(RADIO),
        "turn off the lights": off(KITCHEN),
        "turn on the office lights": on(OFFICE),
        "lock the front door": ["lock lock.front"],
        "set a timer for 5 minutes": ["timer started 300"],
        "set the temperature to 21 degrees": ["set_temperature climate.kitchen 21.0"],
        "set the temperature to 68 degrees fahrenheit": ["set_temperature climate.kitchen 20.0"],
        "turn on the flor lamp": on(BEDROOM),
        "radio on please": on(RADIO),
        "switch the lights in the office back on": on(OFFICE),
        "I'd love it if you turned on the radio": on(RADIO),
        "turn off the office and bedroom lights": off(OFFICE, BEDROOM),
        "turn off the radio and the desk lamp": off(RADIO, OFFICE),
        "turn off the radio and turn on the desk lamp": off(RADIO) + on(OFFICE),
        "turn the radio on and the desk lamp off": on(RADIO) + off(OFFICE),
        "turn off the radio, the desk lamp and the ceiling fan": off(RADIO, OFFICE, FAN),
        "turn on the desk and floor lamps": on(OFFICE, BEDROOM),
        "turn off the lights in the office and the bedroom": off(OFFICE, BEDROOM),
        "turn off the radio and lock the front door": [*off(RADIO), "lock lock.front"],
        "set a timer for 5 minutes and turn on the radio": ["timer started 300", *on(RADIO)],
        "set a timer for 1 hour and 5 minutes": ["timer started 3900"],
        "turn on the desk lamp and then turn it off": on(OFFICE) + off(OFFICE),
        "turn off all the lights except the desk lamp": off(KITCHEN, BEDROOM),
        "don't turn on the radio": [],
        "turn on the radio or the desk lamp": [],
        "turn on the radio in ten minutes": ["timer started 600"],
        "turn on the radio if it is dark": [],
        "unlock the front door when I get home": [],
        "I turned off the radio": [],
        "is the radio on": [],
        "turn off the freezer": [],
    },
    "de": {
        "schalte das Licht aus": off(KITCHEN),
        "schalte Radio ein": on(RADIO),
        "schalte das Licht im Büro ein und in der Küche aus": on(OFFICE) + off(KITCHEN),
        "schalte das Licht im Büro und in der Küche aus": off(OFFICE, KITCHEN),
        "schalte Radio ein und schalte das Licht im Büro aus": on(RADIO) + off(OFFICE),
        "schalte Radio nicht ein": [],
    },
    "fr": {
        "éteins la lumière": off(KITCHEN),
        "allume la radio": on(RADIO),
        "allume la lumière du bureau et éteins la radio": on(OFFICE) + off(RADIO),
        "éteins la lumière du bureau et de la chambre": off(OFFICE, BEDROOM),
        "n'allume pas la radio": [],
    },
}


async def compare(house: House) -> None:
    agents = ["conversation.conjoin", "conversation.home_assistant"]
    totals = [Counter[str]() for _ in agents]
    print("| Command | Conjoin | Home Assistant |\n|---|---|---|")
    for language, commands in COMMANDS.items():
        for text, wanted in commands.items():
            verdicts = []
            for agent, total in zip(agents, totals, strict=True):
                calls, _ = await house.say(text, language, agent)
                # The order of calls within one action is Home Assistant's own.
                is_right = sorted(calls) == sorted(wanted)
                verdicts.append("right" if is_right else "**wrong**" if calls else "refused")
                total[verdicts[-1].strip("*")] += 1
            print(f"| {text} | {' | '.join(verdicts)} |")
    for verdict in ("right", "refused", "wrong"):
        print(f"| **{verdict}** | {' | '.join(str(total[verdict]) for total in totals)} |")


async def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        house = House(Path(folder))
        await house.start()
        try:
            await compare(house)
        finally:
            await house.stop_agent()
            await house.stop()


if __name__ == "__main__":
    asyncio.run(main())
