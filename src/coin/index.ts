// A coin, built on chainfold's public exports alone. It is for learning, and not for real money.

export { CoinError, type CoinErrorReason } from './CoinError.js'
export {
  type Account,
  type Coin,
  type CoinOptions,
  type CoinState,
  defineCoin,
} from './defineCoin.js'
export {
  type BlockHeader,
  createLightClient,
  type LightClient,
  type LightClientOptions,
} from './lightClient.js'
export { createWallet, type Payment, verifySignature, type Wallet } from './wallet.js'
