// Each file of these schemes holds the settings that the protocol was given. Nothing connects.
const probe = ({ settings }) => ({
  async *operationGet() {
    yield Buffer.from(`${JSON.stringify(settings)}\n`);
  },
});

export default (registry) =>
  registry
    .register("probe", probe, { settings: { "probe.depth": "count", "probe.colour": ["red", "green"] } })
    .register("bare", probe);
