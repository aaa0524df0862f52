// Mistakes that real indexers make. Each is a few edits to indexer.py, and no plain fork shows it.

const cached = (name, call) =>
  `${name} = cache.get(("${name}", number)) or cache.setdefault(("${name}", number), ${call})`
const SUPPLY = 'rpc("eth_call", {"to": TOKEN, "data": TOTAL_SUPPLY}, {"blockHash": block["hash"]})'
const CACHE = ['FINALITY = 64', 'FINALITY = 64\ncache = {}']

export const slips = {
  "caches a block's time by its number": [
    CACHE,
    ['timestamp = block["timestamp"]', cached('timestamp', 'block["timestamp"]')],
  ],
  "caches a contract's answer by the block's number": [
    CACHE,
    [`supply = ${SUPPLY}`, cached('supply', SUPPLY)],
  ],
  'resumes by number, and trusts the block that is there now': [
    [
      'while True:',
      `if get_tip() and get_tip()[0] <= int(rpc("eth_blockNumber"), 16):
    with db:
        db.execute("REPLACE INTO blocks VALUES (?, ?)", (get_tip()[0], get_block(get_tip()[0])["hash"]))
while True:`,
    ],
  ],
  'jumps ahead after a long absence, and looks for no fork': [
    [
      '    stored = db.execute(',
      `    if head - get_tip()[0] > 100:
        with db:
            db.execute("REPLACE INTO blocks VALUES (?, ?)", (get_tip()[0], get_block(get_tip()[0])["hash"]))
    stored = db.execute(`,
    ],
  ],
  'commits each log by itself': [
    ['        move(*transfer)', '        move(*transfer)\n        db.commit()'],
  ],
  'commits half a reorg': [
    ['            revert(number)', '            revert(number)\n            db.commit()'],
  ],
  'prunes the wrong end of its undo log': [
    [
      'db.execute("DELETE FROM undo WHERE block < ?", (number - FINALITY,))',
      'if number > FINALITY:\n        db.execute("DELETE FROM undo WHERE block > ?", (number - FINALITY,))',
    ],
  ],
  'keeps one undo row for each transaction': [['log["logIndex"]', 'log["transactionHash"]']],
}

export function withSlip(source, name) {
  return slips[name].reduce((text, [right, wrong]) => {
    if (!text.includes(right)) throw new Error(`indexer.py has no ${right}`)
    return text.replace(right, wrong)
  }, source)
}
