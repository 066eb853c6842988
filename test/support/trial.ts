/** A simulated trial of 40 subjects with 4 visits each. The examples of --help run on it, as does the table of methods. */
export function trial() {
  let state = 20240;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  const round = (value) => Math.round(1000 * value) / 1000;
  return Array.from({ length: 160 }, (_, i) => {
    const [id, visit] = [1 + Math.floor(i / 4), 1 + (i % 4)];
    const [x, z, confounder, assigned] = [
      round(0.5 + 4 * uniform()),
      round(normal()),
      normal(),
      Number(uniform() < 0.5),
    ];
    const intake = round(2 * assigned + confounder);
    const [group, arm] = [["high", "low", "placebo"][id % 3], id % 2 ? "control" : "treated"];
    const y = round(5 + 2 * x + z + (id % 3) + Math.sin(id) + normal());
    const [event, death, end] = [
      Math.exp(0.3 * x + normal()),
      Math.exp(1 + 0.2 * x + normal()),
      Math.exp(1.8 + normal()),
    ];
    const time = round(Math.min(event, death, end)) + 0.001;
    const followUp = round(Math.min(death, end)) + 0.001;
    return {
      ...{ id, visit, day: i + 1, group, arm, x, z, y, assigned, intake, time, followUp },
      ...{ status: Number(event < Math.min(death, end)), died: Number(death < end) },
      rate: round((200 * x) / (1 + x) + 4 * normal()),
      count: Math.floor(Math.exp(0.5 + 0.3 * x + 0.4 * normal())),
      cured: Number(x + 2 * normal() > 2.5),
    };
  });
}

export const toCsv = (rows) =>
  [Object.keys(rows[0]), ...rows.map(Object.values)].map((fields) => `${fields.join()}\n`).join("");
