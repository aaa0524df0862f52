#!/usr/bin/env node
import { readFileSync } from 'node:fs'
import { runDemo } from './demo.js'

const USAGE = `Usage: chainfold <command>

Commands:
  demo        Mine a fork, and watch a store undo it patch by patch

Options:
  --help      Show this text
  --version   Show the version`

// A reader that has seen enough, as `head` does, is not a failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
})

const args = process.argv.slice(2)
const command = args.join(' ')

if (args.length === 0 || args.includes('--help') || args.includes('-h')) {
  console.log(USAGE)
} else if (command === '--version') {
  const manifest = readFileSync(new URL('../package.json', import.meta.url), 'utf8')
  console.log(JSON.parse(manifest).version)
} else if (command === 'demo') {
  runDemo()
} else {
  console.error(`chainfold: there is no command ${JSON.stringify(command)}.\n\n${USAGE}`)
  process.exitCode = 2
}
