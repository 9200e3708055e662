// What could finish the word being typed in an order: a train, a station or a phrase of the forms.
const PHRASES = [
  "meet", "has right over", "wait at", "until", "run extra", "run", "mins late", "works extra", "between", "take siding",
  "hold main track", "instead of", "and return to", "is annulled", "Order No", "That part of Order No", "for", "to", "at", "and",
  "not protecting against extra trains", "protects against", "display signals", "run ahead of", "due to leave", "pass", "after",
  "has arrived at", "Do not exceed", "this order is annulled at", "may go", "improvised:",
];
const fold = (text) => text.normalize("NFKD").replace(/[^\w ]/g, "").toLowerCase();

export function namesOnTheSheet() {
  return JSON.parse(document.getElementById("names").dataset.names);
}

let earlierCalls = [];

export async function learnEarlierCalls() {
  const answer = await fetch(`${document.body.dataset.base}offer/`).then((each) => each.json()).catch(() => null);
  earlierCalls = answer?.calls ?? earlierCalls;
}

// Calls made before, for "call" alone or for the first figures of an engine that is not out now.
function callsLike(before, trains) {
  const [, said, figures = ""] = before.match(/^\s*(call\s+)?x?(\d+)?$/i) ?? [];
  if (!said && !figures) return [];
  const numbersIn = (call) => call.match(/^\D*(\d+)(?: Eng \D*(\d+))?/)?.slice(1).filter(Boolean) ?? [];
  const isOut = (call) => trains.some(({ engine }) => engine === numbersIn(call).at(-1));
  const isMeant = (call) => numbersIn(call).slice(said ? 0 : -1).some((number) => number.startsWith(figures));
  return earlierCalls.filter((call) => isMeant(call) && !isOut(call)).map((call) => ({ words: `call ${call}`, length: before.length }));
}

// Each suggestion replaces the last `length` characters before the caret.
export function suggestions(before) {
  const { trains, stations } = namesOnTheSheet();
  const word = before.match(/\S*$/)[0];
  const isCall = /^\s*call\s/i.test(before);
  // A number after "os" is enough as it stands.
  if (/^\s*os\s+\S*$/i.test(before)) return [];
  if (!word || (isCall && /\d/.test(word))) return callsLike(before, trains);
  const lead = before.slice(0, -word.length);
  const typed = fold(word);
  const isLettered = /\d/.test(word) && trains.some((train) => train.number.startsWith(word.toUpperCase()));
  if (/^\d+$/.test(word) || isLettered) {
    if (/\b(until|order no|mp|km|after|exceed|run)\s+$/i.test(lead)) return [];
    const alike = (number) => number.startsWith(word.toUpperCase());
    const exactFirst = (a, b) => (b.number === word) - (a.number === word);
    const engines = trains.filter((train) => alike(train.engine)).map((train) => ({ words: `Eng ${train.engine}`, number: train.engine, train }));
    if (/\beng(ine)?\s+$/i.test(lead)) return engines.map(({ number }) => ({ words: number, length: word.length }));
    const prefix = lead.match(/\b(no|extra|work extra|ex|x)\s+$/i)?.[0] ?? "";
    const follows = /\b(meet|pass|over)\s+$/i.test(lead.slice(0, lead.length - prefix.length));
    const at = /\b(meet|pass)\s+$/i.test(lead.slice(0, lead.length - prefix.length)) ? " at" : "";
    // A train meets one that runs the other way.
    const subject = /\bmeet\s+(\D+\s)?$/i.test(lead) && trains.find((train) => fold(lead).startsWith(`${fold(train.words)} `));
    const opposingFirst = (a, b) => (a.direction === subject?.direction) - (b.direction === subject?.direction);
    const named = trains.filter((train) => alike(train.number)).sort((a, b) => exactFirst(a, b) || opposingFirst(a, b)).map((train) => ({ words: train.words + at }));
    // An extra that has been called and has no running order most likely wants one.
    const wanting = follows || prefix ? [] : engines.filter(({ train }) => train.waiting).map(({ words, train }) => ({ words: `${words} ${train.waiting}` }));
    const onTheSheet = [...wanting, ...named].map((each) => ({ ...each, length: word.length + prefix.length }));
    return [...onTheSheet, ...callsLike(before, trains)];
  }
  if (!typed) return [];
  const wantsStation = /\b(at|by|arr|left|to|between|from|leave|of|extra|late|over .*(\d|east|west|north|south))\s+$/i.test(lead);
  const places = stations.filter(({ name, call }) => fold(name).startsWith(typed) || fold(call) === typed).map(({ name }) => name);
  const phrases = (isCall ? [] : lead.trim() ? PHRASES : ["call", ...PHRASES]).filter((phrase) => fold(phrase).startsWith(typed));
  return (wantsStation || !phrases.length ? [...places, ...phrases] : [...phrases, ...places]).map((words) => ({ words, length: word.length }));
}
