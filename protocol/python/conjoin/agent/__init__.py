"""A conversation agent for Home Assistant, which docs/home-assistant.md describes.

`intents` needs only the standard library. The other modules need the extra `agent`.
"""
