char flags[8000];

sieve(isprime, size)
register char *isprime;
{
	register i, multiple;
	int count;

	for (i = 0; i < size; i++)
		isprime[i] = 1;
	count = 0;
	for (i = 2; i < size; i++)
		if (isprime[i]) {
			count++;
			for (multiple = i + i; multiple < size; multiple += i)
				isprime[multiple] = 0;
		}
	return (count);
}

main()
{
	int i, total;

	total = 0;
	for (i = 0; i < 10; i++)
		total += sieve(flags, 8000);
	_exit(total & 0377);
}
