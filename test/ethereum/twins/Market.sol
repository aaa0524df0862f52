// SPDX-License-Identifier: MIT
pragma solidity ^0.8.20;

/// Keeps a hundredth of each transfer for its owner.
contract FeeToken {
    event Transfer(address indexed from, address indexed to, uint256 value);
    error NotOwner(address caller);

    address public owner = msg.sender;
    mapping(address => uint256) public balanceOf;

    function mint(address to, uint256 value) external {
        if (msg.sender != owner) revert NotOwner(msg.sender);
        balanceOf[to] += value;
        emit Transfer(address(0), to, value);
    }

    function transfer(address to, uint256 value) external returns (bool) {
        move(to, value - value / 100);
        move(owner, value / 100);
        return true;
    }

    function move(address to, uint256 value) private {
        require(balanceOf[msg.sender] >= value, "balance too low");
        balanceOf[msg.sender] -= value;
        balanceOf[to] += value;
        emit Transfer(msg.sender, to, value);
    }
}

contract Pool {
    event Deposit(address indexed who, uint256 amount, uint256 total);

    uint256 public total;

    function deposit() external payable {
        require(msg.value > 0);
        total += msg.value;
        emit Deposit(msg.sender, msg.value, total);
    }
}

contract Factory {
    event PoolCreated(string indexed tag, address pool, string name);

    address[] private pools;

    function create(string calldata name) external returns (address pool) {
        pool = address(new Pool());
        pools.push(pool);
        emit PoolCreated(name, pool, name);
    }

    function list() external view returns (uint32 count, address[] memory all) {
        return (uint32(pools.length), pools);
    }
}
