"""Generate a frame: size its members from a catalogue, and write it as a frame file."""
