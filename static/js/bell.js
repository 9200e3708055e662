// The bell that calls an office. Browsers allow sound only after a touch, so the first touch readies it.
let audio;
let lastRung = 0;
for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => (audio ??= new AudioContext()), { once: true });

export function toggleBell() {
  const silent = localStorage.getItem("bell") !== "off";
  localStorage.setItem("bell", silent ? "off" : "on");
  return silent ? "The bell is off" : "The bell is on";
}

export function ring() {
  if (!audio || localStorage.getItem("bell") === "off" || performance.now() - lastRung < 1500) return;
  lastRung = performance.now();
  navigator.vibrate?.([120, 60, 120]);
  for (const delay of [0, 0.18]) {
    const start = audio.currentTime + delay;
    const tone = new OscillatorNode(audio, { frequency: 1320 });
    const fade = new GainNode(audio);
    fade.gain.setValueAtTime(0.25, start);
    fade.gain.exponentialRampToValueAtTime(0.001, start + 0.6);
    tone.connect(fade).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.6);
  }
}
