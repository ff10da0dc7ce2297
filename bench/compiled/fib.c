fib(n)
register n;
{
	return (n < 2 ? n : fib(n - 1) + fib(n - 2));
}

main()
{
	_exit(fib(23) & 0377);
}
