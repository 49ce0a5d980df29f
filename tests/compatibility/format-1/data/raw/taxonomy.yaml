systems:
  RF:
    aliases: [radio frequency]
    words: [klystron]
    components:
      cavity: {aliases: [resonator]}
      klystron: {words: [tube]}
  Cooling:
    words: [water]
    serves: [RF]
    components:
      pump:
