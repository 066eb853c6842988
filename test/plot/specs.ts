/** The rows of a panel's layers of one type of mark, a list for each layer. */
export const marksOf = (spec, type, panel = 0) =>
  spec.concat[panel].layer.filter(({ mark }) => mark.type === type).map(({ data }) => data.values);

const ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"' };

/** Every piece of text that an SVG shows. */
export const textsOf = (svg) =>
  [...svg.matchAll(/>([^<]+)<\/(?:text|tspan)>/g)].map(([, text]) =>
    text.replace(/&(\w+);/g, (_, name) => ENTITIES[name]),
  );
