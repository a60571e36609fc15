// Asks a Skosmos API through cocoda-sdk, and prints what the library makes of the answers.
import { cdk, addAllProviders } from "cocoda-sdk"

const [api, uri] = process.argv.slice(1)
const scheme = { uri, VOCID: "shed" }
addAllProviders()
const registry = cdk.initializeRegistry({ provider: "SkosmosApi", api, schemes: [scheme] })
registry.languages = ["en"]
const concept = (name) => ({ uri: uri + name, inScheme: [scheme] })
const labels = (things) => things.map((thing) => thing.prefLabel.en)

const [saws] = await registry.getConcepts({ concepts: [concept("t2")] })
console.log(JSON.stringify({
  schemes: labels(await registry.getSchemes()),
  top: labels(await registry.getTop({ scheme })),
  narrower: labels(await registry.getNarrower({ concept: concept("t2") })),
  ancestors: labels(await registry.getAncestors({ concept: concept("t3") })),
  search: labels(await registry.search({ scheme, search: "bow" })),
  types: (await registry.getTypes({ scheme })).map((type) => type.prefLabel?.en ?? null),
  concept: [saws.prefLabel, saws.notation, labels(saws.broader), labels(saws.narrower)],
}))
