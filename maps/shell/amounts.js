// Amounts in words.

const formats = [0, 1, 2, 3].map((digits) => new Intl.NumberFormat("en", { maximumFractionDigits: digits }));
const tenths = new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1 });
const compact = new Intl.NumberFormat("en", { notation: "compact", minimumFractionDigits: 1, maximumFractionDigits: 1 });

const total = (items, valueOf) => items.reduce((sum, item) => sum + valueOf(item), 0);
const number = (value, digits = 0) => formats[digits].format(value);
const rough = (value) => (Math.abs(value) < 1000 ? number(value) : compact.format(value));
const signed = (value, inWords) => `${value < 0 ? "\u2212" : "+"}${inWords(Math.abs(value))}`;
const counted = (count, one, many = `${one}s`) => `${number(count)} ${count === 1 ? one : many}`;
const communityCount = (count) => counted(count, "community", "communities");
const distance = (metres) => (metres < 1000 ? `${number(metres)} m` : `${tenths.format(metres / 1000)} km`);
const inMoney = (inWords) => (value) => `${value <= -0.5 ? "\u2212" : ""}${data.moneyPrefix}${inWords(Math.abs(value))}`;
const money = inMoney(number);
const roughMoney = inMoney(rough);
const gbps = (value) => `${number(value, value < 1 ? 3 : 1)} Gbps`;
const milliseconds = (value) => `${number(value, value < 0.1 ? 3 : 2)} ms`;

/** Rounded down, as in the sentences that come with the data, so that 100% is all. */
const percentage = (part, whole) => `${number(Math.floor((1000 * part) / (whole || 1)) / 10, 1)}%`;

function duration(hours) {
  if (Math.round(60 * hours) >= 120) return `${tenths.format(hours)} hours`;
  return 60 * hours >= 1 ? counted(Math.round(60 * hours), "minute") : counted(Math.round(3600 * hours), "second");
}
