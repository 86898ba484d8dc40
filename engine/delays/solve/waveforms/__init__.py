"""What is timed on a waveform itself: pulses, onsets and tones."""
