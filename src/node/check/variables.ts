export type Variables = Readonly<Record<string, string>>

const PLACEHOLDER = /(?<!\$)\{([A-Z_]+)\}/g

/** Replaces `{PORT}` and its like. Other braces, as in a GraphQL query, stay. */
export const fill = (text: string, variables: Variables): string =>
  text.replace(PLACEHOLDER, (whole, name) => variables[name] ?? whole)

/** The same for a shell, which must read each value as text, inside quotes or out. */
export function fillForShell(command: string, variables: Variables): string {
  if (process.platform === 'win32') return fill(command, variables)
  return command.replace(PLACEHOLDER, (whole, name, at) => {
    const value = variables[name]
    if (value === undefined) return whole
    const open = openQuoteAt(command.slice(0, at))
    return `${open}'${value.replaceAll("'", "'\\''")}'${open}`
  })
}

function openQuoteAt(text: string): string {
  const rest = text.replace(/^(?:[^'"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*/s, '')
  return /^['"]/.exec(rest)?.[0] ?? ''
}
